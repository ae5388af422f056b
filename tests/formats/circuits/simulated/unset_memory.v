// ZERO: dut.word[1] = 0; dut.word[2] = 0; dut.last = 0;
// A memory with one word set, that is written outside its range too.
module top(input clk, input write, input [1:0] to, input from, output [1:0] y);
  reg word [0:2];
  reg last;
  initial word[0] = 1;
  always @(posedge clk) if (write) begin word[to] <= ~from; last <= 1; end
  assign y = {last, word[from + 2'd1]};
endmodule
