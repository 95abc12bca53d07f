import './plug-in.js';
import 'rigwire/worker';
