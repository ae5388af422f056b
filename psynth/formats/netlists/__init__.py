"""Circuit files. BLIF, PLA and BENCH are read here, and Verilog and AIGER by way of Yosys."""
