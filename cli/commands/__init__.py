"""One file a command, named after it. Each imports the rest of ldpcgen only when run, so that help is quick."""
