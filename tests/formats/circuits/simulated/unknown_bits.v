module top(input [1:0] a, input b, output reg [5:0] y);
  wire unknown = 1'bx;
  always @* begin
    y[2:0] = {a === 2'b1x, (a[0] !== 1'bz) & b, b === unknown};
    case (a) 2'b0x: y[3] = 1; 2'b10: y[3] = 1; default: y[3] = 0; endcase
    casez (a) 2'b1?: y[4] = b; default: y[4] = ~b; endcase
    if (a != 2'bx1) y[5] = 1; else y[5] = 0;
  end
endmodule
