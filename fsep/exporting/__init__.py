"""What goes out: sheets, plate maps, a worklist and a report for the bench, and proofs for other checkers."""
