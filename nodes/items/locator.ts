export { locator } from 'rigwire/kit'; // TRANSITION
