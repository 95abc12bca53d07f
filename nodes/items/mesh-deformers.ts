// Lets a mesh be deformed. The player fetches the deformer stack only for a scene that does that.

import { deform } from 'rigwire/kit';
import { deforming } from './deforming.ts';

deforming.deform = deform;
