teuksep_add_program(ideal_gas ideal_gas/main.cpp)
teuksep_add_program(run_case run_case/main.cpp)
