// Plays a layout's moves on a table with two servos, and levels the table between tilts. It needs no library.
// X_PIN's servo tilts to the left and right, and Y_PIN's up and down. The button joins BUTTON_PIN to ground.

const char MOVES[] = "{{moves}}";
const bool GOES_ON = {{goes_on}};  // whether one press plays the moves again and again, until the next
const float TILT = {{tilt}};  // degrees
const unsigned long HOLD = {{hold}}, LEVEL = 1000;  // milliseconds

// Set these for your table: the pulses that level it, and what one degree of the table's adds, all in microseconds.
// A negative number turns an axis round.
const int X_LEVEL = 1500, Y_LEVEL = 1500;
const float X_PER_DEGREE = 10.0, Y_PER_DEGREE = 10.0;
const int X_PIN = 9, Y_PIN = 10, BUTTON_PIN = 2;

bool wasPressed = false, wasDown = false;

void pulse(int pin, int microseconds) {
  digitalWrite(pin, HIGH);
  delayMicroseconds(microseconds);
  digitalWrite(pin, LOW);
}

// Keeps the table at these angles, with about 50 pulses a second, and notes any press of the button meanwhile.
void hold(float x, float y, unsigned long milliseconds) {
  for (unsigned long start = millis(); millis() - start < milliseconds; delay(17)) {
    pulse(X_PIN, X_LEVEL + x * X_PER_DEGREE);
    pulse(Y_PIN, Y_LEVEL + y * Y_PER_DEGREE);
    bool isDown = digitalRead(BUTTON_PIN) == LOW;
    wasPressed = wasPressed || (isDown && !wasDown);
    wasDown = isDown;
  }
}

void setup() {
  pinMode(X_PIN, OUTPUT);
  pinMode(Y_PIN, OUTPUT);
  pinMode(BUTTON_PIN, INPUT_PULLUP);
}

void loop() {
  wasPressed = false;
  while (!wasPressed) hold(0, 0, 100);
  hold(0, 0, LEVEL);
  wasPressed = false;
  do {
    for (const char *move = MOVES; *move; move++) {
      hold(TILT * ((*move == 'r') - (*move == 'l')), TILT * ((*move == 'u') - (*move == 'd')), HOLD);
      hold(0, 0, LEVEL);
    }
  } while (GOES_ON && !wasPressed);
}
