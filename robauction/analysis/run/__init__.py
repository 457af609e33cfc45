"""What happens with these bids?"""
