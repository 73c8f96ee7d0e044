"""What analysts call from Python: data in, and frames and maps out."""
