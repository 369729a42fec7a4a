#!/usr/bin/env node
import { main } from '../main.js';

void main(['fdel', ...process.argv.slice(2)]);
