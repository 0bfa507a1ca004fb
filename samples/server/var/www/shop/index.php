<?php
echo "The shop";
