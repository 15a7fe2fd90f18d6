// Memories that Yosys maps to the DP16KD's several modes. `seen` gathers what they read.
module memories (input clk, input [63:0] random, output [69:0] seen);
  wire [3:0] a = random[3:0], b = random[7:4];
  wire write = random[8], enable = random[9] | random[10], reset = &random[13:11];
  wire [35:0] data = random[63:28];
  integer i, lane;

  // 36 bits, with byte enables and a reset of the output.
  (* ram_style = "block" *) reg [35:0] wide [0:511];
  reg [35:0] wide_out = 0;
  always @(posedge clk) begin
    for (lane = 0; lane < 4; lane = lane + 1)
      if (random[14 + lane]) wide[{a, 1'b0, a}][9 * lane +: 9] <= data[9 * lane +: 9];
    if (reset) wide_out <= 0;
    else if (enable) wide_out <= wide[{b, 1'b0, b}];
  end

  // One port, in each of the three write modes and at three widths.
  (* ram_style = "block" *) reg [17:0] old_first [0:1023];
  (* ram_style = "block" *) reg [8:0] through [0:2047];
  (* ram_style = "block" *) reg [3:0] normal [0:4095];
  reg [17:0] old_out = 0;
  reg [8:0] through_out = 0;
  reg [3:0] normal_out = 0;
  always @(posedge clk) if (enable) begin
    if (write) old_first[{b, 2'd1, a}] <= data[17:0];
    old_out <= old_first[{b, 2'd1, a}];
    if (write) through[{b, 3'd2, a}] <= data[8:0];
    through_out <= write ? data[8:0] : through[{b, 3'd2, a}];
    if (write) normal[{b, 4'd3, a}] <= data[3:0];
    else normal_out <= normal[{b, 4'd3, a}];
  end

  // Two narrow memories with a port to write and a port to read.
  (* ram_style = "block" *) reg [1:0] pairs [0:8191];
  (* ram_style = "block" *) reg single [0:16383];
  reg [1:0] pairs_out = 0;
  reg single_out = 0;
  always @(posedge clk) begin
    if (write) {pairs[{a, 5'd9, b}], single[{a, 6'd9, b}]} <= data[2:0];
    {pairs_out, single_out} <= {pairs[{b, 5'd9, a}], single[{b, 6'd9, a}]};
  end

  initial for (i = 0; i < 256; i = i + 1) begin
    wide[{i[3:0], 1'b0, i[3:0]}] = i[3:0] * 36'h123456789;
    old_first[{i[7:4], 2'd1, i[3:0]}] = i * 777;
    through[{i[7:4], 3'd2, i[3:0]}] = i * 5;
    normal[{i[7:4], 4'd3, i[3:0]}] = i / 3;
    pairs[{i[7:4], 5'd9, i[3:0]}] = i / 3;
    single[{i[7:4], 6'd9, i[3:0]}] = i / 3;
  end

  assign seen = {wide_out, old_out, through_out, normal_out, pairs_out, single_out};
endmodule
