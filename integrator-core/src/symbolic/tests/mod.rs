mod algebra;
mod indefinite;
