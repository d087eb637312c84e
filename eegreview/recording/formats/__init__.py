"""One reader for each format. Each turns a set of files into `Contents`."""
