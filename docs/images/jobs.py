"""Joins the pictures that `wildtune demo` leaves into the README's jobs.jpg."""

from pathlib import Path

from PIL import Image

WIDTH = 1500
ROWS = [("avr", "tracking"), ("compare", "gaze")]

sheet, top = Image.new("RGB", (WIDTH, WIDTH), "white"), 0
for row in ROWS:
    pictures = [Image.open(f"wildtune-demo/{name}.png") for name in row]
    height, left = int(WIDTH / sum(each.width / each.height for each in pictures)), 0
    for picture in pictures:
        width = picture.width * height // picture.height
        sheet.paste(picture.resize((width, height), Image.Resampling.LANCZOS), (left, top))
        left += width
    top += height + 10
sheet.crop((0, 0, WIDTH, top)).save(Path(__file__).with_suffix(".jpg"), quality=85)
