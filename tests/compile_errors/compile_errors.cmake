set(compile ${CMAKE_CXX_COMPILER} -std=c++20 -fsyntax-only -I${PROJECT_SOURCE_DIR}/include ${CMAKE_CURRENT_LIST_DIR}/weights.cpp)
add_test(NAME compile.equal_weights COMMAND ${compile})

set(rule 0)
foreach(message "only terms of equal GHP weight" "only terms of equal GHP weight"
                "replaced by an expression of the same GHP weight" "hold an expression of the same GHP weight")
  math(EXPR rule "${rule} + 1")
  add_test(NAME compile.unequal_weights_${rule} COMMAND ${compile} -DBREAK=${rule})
  set_tests_properties(compile.unequal_weights_${rule} PROPERTIES PASS_REGULAR_EXPRESSION "error: static.assert[^\n]*${message}")
endforeach()
