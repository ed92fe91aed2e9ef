"""The main window: its layout, menus and the commands that touch files."""
