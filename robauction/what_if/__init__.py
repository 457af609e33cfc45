"""What if one setting of the scenario were different?"""
