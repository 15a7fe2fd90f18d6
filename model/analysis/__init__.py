"""What a graph says about a code before any frame is sent: cycles, distance, thresholds and limits."""
