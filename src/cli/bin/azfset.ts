#!/usr/bin/env node
import { main } from '../main.js';

await main(['fset', ...process.argv.slice(2)]);
