#!/usr/bin/env node
import { main } from '../main.js';

await main(['recv', ...process.argv.slice(2)]);
