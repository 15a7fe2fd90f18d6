// A behavioural EHXPLLL for simulation, of the one mode that ldpcgen uses: feedback from CLKOP, the clock on CLKOS.
// It measures the reference, and locks after 16 of its cycles if the phase detector and the VCO are in range.
// With no delays, as under Verilator, the reference passes through, and the bench drives it at the output's rate.
`timescale 1ns/1ps
module EHXPLLL #(
  parameter CLKI_DIV = 1, CLKFB_DIV = 1, CLKOP_DIV = 8, CLKOP_CPHASE = 0, CLKOS_DIV = 8, CLKOS_CPHASE = 0,
  parameter CLKOP_ENABLE = "ENABLED", CLKOS_ENABLE = "DISABLED", FEEDBK_PATH = "CLKOP"
) (
  input CLKI, CLKFB, RST, STDBY, PHASESEL0, PHASESEL1, PHASEDIR, PHASESTEP, PHASELOADREG, PLLWAKESYNC, ENCLKOP,
  output CLKOP, CLKOS, LOCK
);
  reg [4:0] cycles = 0;
  always @(posedge CLKI) cycles <= RST ? 5'd0 : cycles + {4'd0, !cycles[4]};
  assign CLKOP = 0;  // only the loop itself would see it

`ifdef VERILATOR
  assign CLKOS = CLKI;
  assign LOCK = cycles[4];
`else
  real last_edge = 0, detector_ns = 0, vco_ns = 0;
  always @(posedge CLKI) begin
    if (cycles != 0) detector_ns = ($realtime - last_edge) * CLKI_DIV;
    vco_ns = detector_ns / (CLKFB_DIV * CLKOP_DIV);
    last_edge = $realtime;
  end

  reg clock = 0;
  initial begin
    wait (cycles > 2);
    forever #(vco_ns * CLKOS_DIV / 2) clock = !clock;
  end
  assign CLKOS = clock;
  assign LOCK = cycles[4] && detector_ns <= 100 && vco_ns >= 1.25 && vco_ns <= 2.5;
`endif
endmodule
