import './main.css';

import('./later.mjs');
