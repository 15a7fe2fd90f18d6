// A behavioural EHXPLLL for simulation, of the one mode that ldpcgen uses: feedback from CLKOP.
// It measures the reference, and locks after 16 of its cycles if the oscillator is within its range.
// Verilator runs without delays, so there the reference passes through, and the bench drives it at the output's rate.
`timescale 1ns/1ps
module EHXPLLL #(
  parameter CLKI_DIV = 1, CLKFB_DIV = 1, CLKOP_DIV = 8, CLKOP_CPHASE = 0,
  parameter CLKOP_ENABLE = "ENABLED", FEEDBK_PATH = "CLKOP"
) (
  input CLKI, CLKFB, RST, STDBY, PHASESEL0, PHASESEL1, PHASEDIR, PHASESTEP, PHASELOADREG, PLLWAKESYNC, ENCLKOP,
  output CLKOP, LOCK
);
  reg [4:0] cycles = 0;
  always @(posedge CLKI) cycles <= RST ? 5'd0 : cycles + {4'd0, !cycles[4]};

`ifdef VERILATOR
  assign CLKOP = CLKI;
  assign LOCK = cycles[4];
`else
  real last_edge = 0, period = 0;
  always @(posedge CLKI) begin
    if (cycles != 0) period = ($realtime - last_edge) * CLKI_DIV / CLKFB_DIV;
    last_edge = $realtime;
  end

  reg clock = 0;
  initial begin
    wait (cycles > 2);
    forever #(period / 2) clock = !clock;
  end
  assign CLKOP = clock;
  assign LOCK = cycles[4] && 1000.0 * CLKOP_DIV >= 400 * period && 1000.0 * CLKOP_DIV <= 800 * period;
`endif
endmodule
