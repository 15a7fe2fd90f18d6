"""Working with a board from Python: the serial port, the core's commands, the tester, and the virtual board."""
