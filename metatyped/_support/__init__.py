"""What every other package leans on: type variables, errors, limits, chunks and safe `repr`s."""
