"""Where mail goes when there is no mail server."""

from django.core.mail import EmailMessage
from django.core.mail.backends import console

NOT_DELIVERED = "Not delivered, since EMAIL_URL names no mail server."


class EmailBackend(console.EmailBackend):
    """Prints a mail as its reader would see it, and not encoded for transport."""

    def write_message(self, message: EmailMessage) -> None:
        heading = f"To: {', '.join(message.to)}\nSubject: {message.subject}"
        self.stream.write(
            f"{'-' * 79}\n{NOT_DELIVERED}\n{heading}\n\n{str(message.body).strip()}\n{'-' * 79}\n"
        )
