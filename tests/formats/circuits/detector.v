// found is true in the step after the input has shown 1, 0, 1.
module detector(input clk, input x, output found);
  localparam ONE = 0, ONE_ZERO = 1, MATCH = 2, NOTHING = 3;
  reg [1:0] state = NOTHING;
  always @(posedge clk)
    case (state)
      NOTHING: state <= x ? ONE : NOTHING;
      ONE_ZERO: state <= x ? MATCH : NOTHING;
      default: state <= x ? ONE : ONE_ZERO;
    endcase
  assign found = state == MATCH;
endmodule
