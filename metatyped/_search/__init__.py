"""Testing a law: looking for a case where it fails, and making that case small."""
