"""The kernels round the decoder: random codewords, the channel, and counting errors."""
