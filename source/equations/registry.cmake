# The systems of the program: a header in include/crkfr/equations and a line here.
# DIM stands for each dimension that is built, and IONS for each number of ions.
# Those that are compiled on first use are in source/systems_on_demand.cc.
crkfr_add_system(euler "Euler<DIM>")
crkfr_add_system(mhd "Mhd<DIM>")
crkfr_add_system(multi_ion "MultiIon<DIM, IONS>")
crkfr_add_system(shear_shallow_water "ShearShallowWater")
