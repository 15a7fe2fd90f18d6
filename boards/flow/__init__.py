"""From Verilog to area, clock and bitstream, by Yosys and nextpnr."""
