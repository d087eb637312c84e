"""The viewer's dialogs, one to a file."""
