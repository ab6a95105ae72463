"""Reading and writing files, in a folder for each thing read. Bytes become text in `text`, and rows in `tables`."""
