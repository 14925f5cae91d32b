"""What makes MC-DP and MC-SDP quick. None of it is needed to understand either method."""
