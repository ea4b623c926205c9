"""Frames, boxes and the layouts of tracking benchmarks."""

from typing import TYPE_CHECKING

from wildtune._support import lazy_exports

if TYPE_CHECKING:
    from ._boxes import FILE_ORIGIN, as_boxes, parse_box, read_boxes, write_box_table, write_boxes
    from ._clips import Clip, frame_range, read_clips
    from ._depth import ToneMap, as_bgr
    from ._footage import check_frame_size
    from ._images import IMAGE_SUFFIXES
    from ._layouts import Rules, Target, plain_name, read_targets
    from ._synthetic_clip import synthetic_clip
    from ._video_file import VIDEO_SUFFIXES, check_video_output, video_writer

__getattr__, __dir__ = lazy_exports(__name__)
