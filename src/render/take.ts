export { ShotSetup as Take } from './shot-setup.ts'; // TRANSITION
