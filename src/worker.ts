// `rigwire/worker`: a worker that imports this simulates for a player.

import { serveSimulations } from './view/player/serve-simulations.ts';

serveSimulations(globalThis);
