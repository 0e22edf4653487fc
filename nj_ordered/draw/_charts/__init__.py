"""Charts of the method: paths, shares, cones and quartets. No pictures of users' trees."""
