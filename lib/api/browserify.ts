import { browserifyPlugin } from '../streams/browserify';

export = browserifyPlugin;
