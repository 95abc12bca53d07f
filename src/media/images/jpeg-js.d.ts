// The package's main file also loads its encoder, which needs Node's Buffer.
declare module 'jpeg-js/lib/decoder.js' {
  export { decode as default } from 'jpeg-js';
}
