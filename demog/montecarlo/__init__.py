"""Monte Carlo: sampling a species' inputs, and summarising what follows from them."""
