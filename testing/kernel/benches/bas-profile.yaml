seconds: { climate_soak: 5 }
