"""From a wish to a core folder: Verilog, manifest and data sheet."""
