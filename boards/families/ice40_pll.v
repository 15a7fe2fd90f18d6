// Behavioural SB_PLL40_CORE and SB_PLL40_PAD for simulation, with simple feedback, the one mode that ldpcgen uses.
// They measure the reference, and lock after 16 of its cycles if the phase detector and the VCO are in range.
// With no delays, as under Verilator, the reference passes through, and the bench drives it at the output's rate.
`timescale 1ns/1ps
module SB_PLL40_CORE #(parameter FEEDBACK_PATH = "SIMPLE", DIVR = 0, DIVF = 0, DIVQ = 0, FILTER_RANGE = 0) (
  input REFERENCECLK, RESETB, BYPASS,
  output PLLOUTGLOBAL, LOCK
);
  reg [4:0] cycles = 0;
  always @(posedge REFERENCECLK) cycles <= RESETB ? cycles + {4'd0, !cycles[4]} : 5'd0;

`ifdef VERILATOR
  assign PLLOUTGLOBAL = REFERENCECLK;
  assign LOCK = cycles[4];
`else
  real last_edge = 0, detector_ns = 0, vco_ns = 0;
  always @(posedge REFERENCECLK) begin
    if (cycles != 0) detector_ns = ($realtime - last_edge) * (DIVR + 1);
    vco_ns = detector_ns / (DIVF + 1);
    last_edge = $realtime;
  end

  reg clock = 0;
  initial begin
    wait (cycles > 2);
    forever #(vco_ns * (1 << DIVQ) / 2) clock = !clock;
  end
  assign PLLOUTGLOBAL = clock;
  assign LOCK = cycles[4] && detector_ns <= 100 && vco_ns >= 1000.0 / 1066 && vco_ns <= 1000.0 / 533;
`endif
endmodule

module SB_PLL40_PAD #(parameter FEEDBACK_PATH = "SIMPLE", DIVR = 0, DIVF = 0, DIVQ = 0, FILTER_RANGE = 0) (
  input PACKAGEPIN, RESETB, BYPASS,
  output PLLOUTGLOBAL, LOCK
);
  SB_PLL40_CORE #(FEEDBACK_PATH, DIVR, DIVF, DIVQ, FILTER_RANGE) core (PACKAGEPIN, RESETB, BYPASS, PLLOUTGLOBAL, LOCK);
endmodule
