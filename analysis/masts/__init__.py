"""What a mast measured: cleaning, shear, turbulence, and correction to the long term."""
