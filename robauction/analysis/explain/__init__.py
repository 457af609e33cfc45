"""What does the auction do?"""
