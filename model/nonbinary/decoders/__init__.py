"""FFT-QSPA and extended min-sum, each as a plain definition and as a kernel."""
