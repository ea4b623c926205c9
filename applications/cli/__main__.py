from wildtune.applications.cli import main

main()
