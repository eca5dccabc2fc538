// One library holds both models, since most of the time of compiling goes to TMB's own code.
#include <TMB.hpp>

// Makes TMB's macros for data and parameters work outside of `operator()`.
#undef TMB_OBJECTIVE_PTR
#define TMB_OBJECTIVE_PTR model
#include "hake.hpp"
#include "yellowtail.hpp"
#undef TMB_OBJECTIVE_PTR
#define TMB_OBJECTIVE_PTR this

template <class Type>
Type objective_function<Type>::operator()() {
  DATA_STRING(name);
  return name == "hake" ? hake::objective(this) : yellowtail::objective(this);
}
