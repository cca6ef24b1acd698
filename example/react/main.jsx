import { createRoot } from 'react-dom/client';
import styles from './title.module.css';

createRoot(document.getElementById('root')).render(<h1 className={styles.title}>Hello</h1>);
