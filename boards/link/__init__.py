"""The host's side of the serial link. ``gateware`` is the FPGA's side; docs/link.md defines the protocol."""
