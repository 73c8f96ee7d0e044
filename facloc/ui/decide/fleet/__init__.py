"""The controls and the analyses of the models of vehicles."""
