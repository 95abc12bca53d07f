// The script of an exported page. The page's worker runs the same text, so the file holds it only once.

import { serveSimulations } from '../player/serve-simulations.ts';
import { showPage } from './page.ts';

if (globalThis.document) showPage();
else serveSimulations(globalThis);
