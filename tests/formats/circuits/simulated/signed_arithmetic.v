(* keep_hierarchy *) module less(input signed [1:0] a, input signed [2:0] b, input unused, output y);
  assign y = a < b || a == b;
endmodule

module top(input [1:0] a, input [2:0] b, output [3:0] y);
  less compare(.a(a), .b(b), .y(y[3]));
  assign y[2:0] = $signed(b) >>> a;
endmodule
