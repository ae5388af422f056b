// An asynchronous reset, a loop variable that two blocks share, a reg that never changes, and printing.
module top(input clk, input [1:0] press, input up, output [3:0] y);
  wire reset = &press;
  reg [1:0] count = 2, shifted = 1;
  reg one = 1;
  integer i;
  always @(posedge clk or posedge reset)
    if (reset) count <= 1;
    else if (up) count <= count + one;
  always @(posedge clk) begin
    for (i = 1; i < 2; i = i + 1) shifted[i] <= shifted[i - 1];
    if (up) $display("up; at %t", $time); else $write("down\n");
  end
  always @(posedge clk) for (i = 0; i < 1; i = i + 1) shifted[i] <= up;
  assign y = {shifted, count};
endmodule
