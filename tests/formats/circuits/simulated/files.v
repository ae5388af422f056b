`include "../widths.vh"

module rom #(parameter FILE = "") (input [`BITS - 1:0] at, output [1:0] word);
  reg [1:0] words [0:3];
  initial $readmemh(FILE, words);
  assign word = words[at];
endmodule

module top(input [`BITS - 1:0] a, output [2:0] y);
  reg bit [0:3];
  initial $readmemb("data/bits.txt", bit);
  rom #(.FILE("../simulated/data/words.hex")) latch_free(a, y[1:0]);
  assign y[2] = bit[a];
endmodule

module bench;
  reg [1:0] a = 0;
  top under_test(.a(a));
  initial forever begin #1 a = a + 1; wait (a == 3) $finish; end
endmodule
