import { createSSRApp } from 'vue';
import { renderToString } from 'vue/server-renderer';
import Greeting from './Greeting.vue';

renderToString(createSSRApp(Greeting, { name: 'Vue' })).then(console.log);
