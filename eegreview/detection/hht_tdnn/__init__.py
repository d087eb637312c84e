"""`hht-tdnn`: time-delay networks on the Hilbert spectrum, combined by AdaBoost."""
