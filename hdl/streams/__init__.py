"""The plumbing between a module's AXI4-Stream ports and its internal words."""
