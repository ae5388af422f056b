// ZERO: dut.seen[0] = 0; dut.seen[1] = 0; dut.seen[2] = 0; dut.seen[3] = 0;
module top(input clk, input mark, input [1:0] at, output y);
  reg seen [0:3];
  always @(posedge clk) if (mark) seen[at] <= 1'b1;
  assign y = seen[at];
endmodule
