"""Whether a turbine pays. Money is in any one currency, energy in MWh and rates are fractions."""
