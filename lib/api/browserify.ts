import { browserifyPlugin } from '../streams/browserify/plugin';

export = browserifyPlugin;
