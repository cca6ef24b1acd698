import { renderToString } from 'react-dom/server';
import styles from './title.module.css';

console.log(renderToString(<h1 className={styles.title}>Hello</h1>).includes(styles.title));
