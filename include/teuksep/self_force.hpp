// The field of a particle, its redshift and its self-force. See docs/self_force.md.
#pragma once

#include "teuksep/self_force/at_particle.hpp"
#include "teuksep/self_force/particle_field.hpp"
#include "teuksep/self_force/puncture.hpp"
